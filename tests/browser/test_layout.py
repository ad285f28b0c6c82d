"""At 1366×768 the player fits, and no label covers another."""

import pytest

from views.samples import samples

# Each run of text, cut down to what its scrolling or clipping ancestors let through.
FAULTS = """() => {
  const main = document.querySelector('[data-testid=stMain]'), faults = [], boxes = [];
  if (main.scrollHeight > main.clientHeight || main.scrollWidth > main.clientWidth) faults.push('the page scrolls');
  const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const owner = node.parentElement;
    if (!node.data.trim() || !owner.checkVisibility() || owner.closest('option, .ll-message')) continue;
    const range = document.createRange();
    range.selectNode(node);
    for (const rect of range.getClientRects()) {
      let {left, right} = rect, [top, bottom] = [rect.top + rect.height / 5, rect.bottom - rect.height / 5];
      for (let above = owner; above !== main; above = above.parentElement) {
        if (getComputedStyle(above).overflow === 'visible' || above.tagName === 'text') continue;
        const edge = above.getBoundingClientRect();
        const cut = top < edge.top || bottom > edge.bottom || left < edge.left - 1 || right > edge.right + 1;
        if (cut && !owner.closest('.ll-stage, .ll-calls')) faults.push(`clipped: ${node.data}`);
        [left, right] = [Math.max(left, edge.left), Math.min(right, edge.right)];
        [top, bottom] = [Math.max(top, edge.top), Math.min(bottom, edge.bottom)];
      }
      for (const other of boxes) {
        const across = Math.min(right, other.right) - Math.max(left, other.left);
        const down = Math.min(bottom, other.bottom) - Math.max(top, other.top);
        if (across > 1.5 && down > 0) faults.push(`${node.data} over ${other.text}`);
      }
      boxes.push({left, right, top, bottom, text: node.data});
    }
  }
  return faults;
}"""


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_sample_fits(new_tab, theme):
    tab = new_tab(theme).open()
    faults = {}
    for sample in samples().values():
        tab.pick(sample.name)
        for key in ("Home", "f", "t", "s", "u", "w", "ArrowRight", "v", "End", "ArrowLeft"):
            if found := tab.press(key).page.evaluate(FAULTS):
                faults[sample.name, tab.at("cursor")] = found
    assert faults == {}
