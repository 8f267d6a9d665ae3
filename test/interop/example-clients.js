// The C# and Java examples, and how to build and feed each.
import { csharp, java } from './toolchain.js';

export const CLIENTS = [
  {
    name: 'C#',
    needs: ['mcs', 'mono'],
    compile: csharp,
    source: '../../examples/csharp/LicenseCheck.cs',
    activation: '../../examples/csharp/LicenseActivation.cs',
    driver: ['programs/ExampleJobs.cs', 'programs/Jobs.cs'],
    keyFormat: 'xml',
    keyTypes: ['rsa'],
    keys: { 'keys/rsa.pem': 'keys/rsa.xml', 'keys/rsa.xml': 'keys/rsa.xml' },
  },
  {
    name: 'Java',
    needs: ['javac', 'java'],
    compile: java,
    source: '../../examples/java/LicenseCheck.java',
    activation: '../../examples/java/LicenseActivation.java',
    driver: ['programs/ExampleJobs.java'],
    keyFormat: 'pem',
    keyTypes: ['rsa', 'ec'],
    keys: { 'keys/rsa.pem': 'keys/rsa.pem', 'keys/ecdsa.pem': 'keys/ecdsa.pem' },
  },
];
