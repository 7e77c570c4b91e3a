import { supervise } from '../sdk/src/run/launch/supervisor.ts';

supervise(process);
