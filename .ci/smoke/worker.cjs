const { parentPort, workerData } = require('node:worker_threads');

parentPort.postMessage(require('jsonlane').parse(workerData).at(-1));
