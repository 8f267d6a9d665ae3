import { workspace } from '../support/cli.js';
import { storeSuite } from '../support/store-suite.js';

storeSuite(() => workspace().path('licenses.db'));
