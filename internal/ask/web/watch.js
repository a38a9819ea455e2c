// Loads the page again once it is out of date. Every page works without this script.
// It polls, because a browser allows a site only six open connections across all its tabs.
const { path, version } = document.body.dataset;
const pause = 2000; // milliseconds

async function watch() {
  const wouldLoseFocus = document.querySelector(".organiser :focus-visible") !== null;
  if (!document.hidden && !wouldLoseFocus) {
    try {
      const response = await fetch(path + "/version");
      if (response.ok && (await response.text()) !== version) {
        location.replace(path);
      }
    } catch {
      // The server may be restarting.
    }
  }
  setTimeout(watch, pause);
}
setTimeout(watch, pause);
