// The clicks that the browser keeps: a list for each process of each report.

// All local files may share one storage, and many models have the same process id.
const keyOf = (path, process) => `priopath priorities ${path} ${process}`;
const folderOf = (key) => key.split(" ", 3).join(" ").replace(/[^/]*$/, "");

// A browser may refuse storage, and what it gives back may be anything.
function storedList(key) {
  return {
    read() {
      try {
        return JSON.parse(localStorage.getItem(key)).filter(Boolean);
      } catch {
        return [];
      }
    },
    // Gives whether it worked.
    write(list) {
      try {
        if (list.length) localStorage.setItem(key, JSON.stringify(list));
        else localStorage.removeItem(key);
        return true;
      } catch {
        return false;
      }
    },
  };
}

// Those of the other reports in the same folder, as far as the browser shares them.
function clicksBeside(ownKey) {
  try {
    const keys = Object.keys(localStorage).filter((key) => key !== ownKey && folderOf(key) === folderOf(ownKey));
    return keys.sort().flatMap((key) => storedList(key).read());
  } catch {
    return [];
  }
}
