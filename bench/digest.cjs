const { createHash } = require('node:crypto');

/** Stands for a value in a comparison between processes. */
exports.digestOf = (value) => createHash('sha1').update(JSON.stringify(value)).digest('hex');
