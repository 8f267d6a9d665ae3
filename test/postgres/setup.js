// Starts the cluster that these tests share, unless LICSIGN_TEST_POSTGRES names one.
import { startCluster } from '../support/postgres/cluster.js';

export default async function setup() {
  if (process.env.LICSIGN_TEST_POSTGRES) return undefined;
  const cluster = await startCluster({ settings: { max_connections: 200, full_page_writes: 'off' } });
  process.env.LICSIGN_TEST_POSTGRES = cluster.url;
  return () => cluster.remove();
}
