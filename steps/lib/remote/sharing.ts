import type { StoredFile } from './stores/store.ts';

/**
 * Sorts each user's files into groups that have the same users. A group is indexed once for all of
 * them, so no file is indexed twice, however the samples of a sheet overlap.
 */
export function shareOut(filesOfUsers: StoredFile[][]): StoredFile[][][] {
  const uses = new Map<string, { file: StoredFile; users: Set<number> }>();
  for (const [user, files] of filesOfUsers.entries()) {
    for (const file of files) {
      if (!uses.has(file.location)) uses.set(file.location, { file, users: new Set() });
      uses.get(file.location)!.users.add(user);
    }
  }
  const groups = new Map<string, StoredFile[]>();
  const groupsOfUsers = filesOfUsers.map((): StoredFile[][] => []);
  for (const { file, users } of uses.values()) {
    const key = [...users].join();
    if (!groups.has(key)) {
      groups.set(key, []);
      for (const user of users) groupsOfUsers[user]!.push(groups.get(key)!);
    }
    groups.get(key)!.push(file);
  }
  return groupsOfUsers;
}
