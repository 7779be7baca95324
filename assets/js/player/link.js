import { part, setText } from "../dom.js";

/** Copy a link with every setting and the step.
 * @param {Element} root @param {string} query @param {string} [what] */
export async function copyLink(root, query, what = "run") {
  const link = new URL(`?${query}`, location.href).href;
  try {
    await navigator.clipboard.writeText(link);
  } catch {
    prompt("Copy this link:", link); // a classroom's plain http has no clipboard
    return;
  }
  if (["localhost", "127.0.0.1"].includes(location.hostname)) {
    const warning = `This link works only on this computer. To share the ${what}, download it.`;
    setText(part(root, "change"), warning);
  }
  setText(part(root, "link"), "Copied");
  setTimeout(() => setText(part(root, "link"), "Copy link"), 1500);
}
