export { forCline } from '../sdk/src/run/launch/plugins/cline.ts';
export { forOpenCode } from '../sdk/src/run/launch/plugins/opencode.ts';
export { forPi } from '../sdk/src/run/launch/plugins/pi.ts';
