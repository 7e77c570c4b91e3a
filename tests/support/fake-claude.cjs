// Stands in for the CLI. It hands its prompt to the test, and prints what the test sends back.
const { readFileSync } = require('node:fs');
const { connect } = require('node:net');

const [port, ...args] = process.argv.slice(2);
const socket = connect(Number(port), '127.0.0.1');
const unit = { prompt: readFileSync(0, 'utf8'), cwd: process.cwd(), args, env: process.env, pid: process.pid };
socket.write(`${JSON.stringify(unit)}\n`);
socket.pipe(process.stdout);
