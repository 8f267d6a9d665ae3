import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';

/** A product's name as one folder name, on every platform. */
function folderName(product: string): string {
  return product.replace(
    /[\p{Cc}<>:"/\\|?*%]|^\.|[. ]$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./giu,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
}

function home(): string | undefined {
  try {
    return homedir();
  } catch {
    // A container may run under a user id that has no account.
    return undefined;
  }
}

type Environment = Record<string, string | undefined>;

/** The user's config folder, if there is one, then the system's. */
function configFolders(platform: string, env: Environment, user: string | undefined): (string | undefined)[] {
  if (platform === 'win32') {
    return [env.APPDATA || (user && win32.join(user, 'AppData', 'Roaming')), env.ProgramData || 'C:\\ProgramData'];
  }
  if (platform === 'darwin')
    return [user && posix.join(user, 'Library', 'Application Support'), '/Library/Application Support'];
  return [env.XDG_CONFIG_HOME?.startsWith('/') ? env.XDG_CONFIG_HOME : user && posix.join(user, '.config'), '/etc'];
}

/** The product's license file in the user's config folder, then in the system's. */
export function configFiles(
  product: string,
  platform: string = process.platform,
  env: Environment = process.env,
  user: string | undefined = home(),
): string[] {
  const path = platform === 'win32' ? win32 : posix;
  return configFolders(platform, env, user).flatMap((folder) =>
    folder ? [path.join(folder, folderName(product), 'license.xml')] : [],
  );
}
