const button = document.getElementById("copy");

// Browsers offer the clipboard only over HTTPS and on this computer.
button.hidden = !navigator.clipboard;
button.addEventListener("click", async () => {
  await navigator.clipboard.writeText(document.getElementById("secret").textContent);
  button.textContent = button.dataset.done;
});
