const { existsSync, readFileSync } = require('node:fs');

/** On Linux `maxRSS` starts from the parent's size, while VmHWM is this program's own. */
exports.peakResidentBytes = () => {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'latin1') : '';
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
};
