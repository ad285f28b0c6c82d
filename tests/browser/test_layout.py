"""At 1366×768 the player fits, and no label covers another."""

import pytest

from views.samples import samples

# Each run of text, cut down to what its scrolling or clipping ancestors let through.
FAULTS = """() => {
  const main = document.querySelector('[data-testid=stMain]') ?? document.documentElement, faults = [], boxes = [];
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


def faults_on_a_tour(tab):
    keys = ("Home", "f", "t", "s", "u", "w", "ArrowRight", "v", "End", "ArrowLeft")
    return {tab.at("cursor"): found for key in keys if (found := tab.press(key).page.evaluate(FAULTS))}


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_sample_fits(new_tab, theme):
    tab = new_tab(theme).open()
    faults = {name: faults_on_a_tour(tab.pick(sample.name)) for name, sample in samples().items()}
    assert faults == {name: {} for name in samples()}


@pytest.mark.parametrize("name", ["first", "growing", "colouring", "in-regime"])
def test_an_export_fits_too(exported, name):
    assert faults_on_a_tour(exported(f"sample:{name}")) == {}
