// One file, so that all the suites share one database: PGlite, or with JSONLANE_TEST_SERVER=1 a real server.
import './database.mjs';
import './tables.mjs';
import './appending.mjs';
import './config.mjs';
import './sources.mjs';
import './relations.mjs';
import './direct.mjs';
import './refusals.mjs';
import './connections.mjs';
import './command.mjs';
