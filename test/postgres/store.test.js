import { describe } from 'vitest';
import { newDatabase } from '../support/postgres/ledgers.js';
import { behindPooler } from '../support/postgres/pooler.js';
import { storeSuite } from '../support/store-suite.js';

describe('directly', () => storeSuite(newDatabase));
describe('behind PgBouncer in transaction mode', () => storeSuite(async () => behindPooler(await newDatabase())));
