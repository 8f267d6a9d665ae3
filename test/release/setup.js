// Builds each release once for all the files of the suite.
import { buildRelease, inHistory, RELEASES, removeBuild } from './history.js';

const folders = {};

export function setup(project) {
  for (const commit of RELEASES.filter(inHistory)) folders[commit] = buildRelease(commit);
  project.provide('releaseFolders', folders);
}

export function teardown() {
  Object.values(folders).forEach(removeBuild);
}
