// Turns each <figure> of a saved page into its picture.
for (const block of document.querySelectorAll("figure")) {
  const { figures, names } = JSON.parse(block.querySelector("script").textContent);
  const picture = new Picture(block.appendChild(document.createElement("div")));
  picture.show(figures[0]);
  if (names) {
    const controls = block.insertBefore(document.createElement("div"), picture.element);
    controls.className = "controls";
    if (names.length > 1) {
      const choice = controls.appendChild(document.createElement("select"));
      choice.setAttribute("aria-label", "Mode to animate");
      choice.append(...names.map((name) => new Option(name)));
      choice.addEventListener("change", () => picture.show(figures[choice.selectedIndex]));
    }
    playButton(controls.appendChild(document.createElement("button")), picture);
  }
}
