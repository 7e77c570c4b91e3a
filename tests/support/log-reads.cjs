// Preloaded with --require. It adds the real path of each file that is opened for reading to the file in READ_LOG.
const fs = require('node:fs');

const log = fs.openSync(process.env.READ_LOG, 'a');
for (const name of ['openSync', 'readFileSync']) {
  const real = fs[name];
  fs[name] = (path, ...rest) => {
    const result = real(path, ...rest);
    if (typeof path === 'string') fs.writeSync(log, `${fs.realpathSync(path)}\n`);
    return result;
  };
}
