// Stands in for `gsd-sdk run`, to do what the real runner never would. The run's input says what.
const { createInterface } = require('node:readline');

const print = (event) => console.log(JSON.stringify({ at: new Date().toISOString(), run: 'r1', ...event }));
const script = process.argv.at(-1);

print({ type: 'run_started', pid: process.pid, argv: process.argv.slice(2) });
if (script === 'crash') {
  console.log('not an event');
  console.error('out of cheese');
  process.exitCode = 3;
} else if (script === 'flood') {
  print({ type: 'task', task: 'early', state: 'running' });
  print({ type: 'question', id: 'q1', wants: 'approval', task: 'early', text: 'Go on?' });
  for (let count = 1; count <= 3000; count++)
    print({ type: 'activity', task: 'early', what: 'text', text: `${count}` });
  createInterface({ input: process.stdin }).on('line', () => process.exit());
} else if (script === 'deaf') setInterval(() => undefined, 1000);
else print({ type: 'run_ended', outcome: 'done', message: 'Done.' });
