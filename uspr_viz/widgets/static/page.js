// The player in a saved page: each section holds all of its frames as JSON.

for (const section of document.querySelectorAll("[data-frames]")) {
  const frames = JSON.parse(section.querySelector("script").textContent);
  section.replaceChildren();
  const player = new Player(section, { request: (step) => player.put(frames[step]) });
  player.put(frames[0]);
  player.moveTo(Number(section.dataset.frames), frames.length);
  player.put(frames[player.step]);
}
