"""Draw views/static/symbols.woff. Fallback fonts make Ϝ look like F, ⋆ tiny, and ❄ and ✂ into emoji.

Run it with fonttools installed: python tools/make_symbol_font.py
"""

import math
from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen


def polar(x, y, radius, degrees):
    return x + radius * math.sin(math.radians(degrees)), y + radius * math.cos(math.radians(degrees))


def bar(start, end, width):
    angle = math.degrees(math.atan2(end[0] - start[0], end[1] - start[1]))
    corners = ((start, -90), (end, -90), (end, 90), (start, 90))
    return [polar(*point, width / 2, angle + turn) for point, turn in corners]


def ring(x, y):
    return [[polar(x, y, radius, turn * step * 20) for step in range(18)] for radius, turn in ((150, 1), (80, -1))]


def digamma():
    """A slanted stem with a hook below the line, and two arms that end in drops."""
    outline = [(130, 690), (560, 690), (560, 500), (490, 500), (490, 605), (230, 605), (230, 390), (450, 390)]
    outline += [(450, 220), (385, 220), (385, 310), (230, 310), (230, -40), (205, -140), (140, -200), (20, -205)]
    outline += [(20, -120), (90, -115), (120, -85), (130, -30)]
    return [[(x + 0.17 * y, y) for x, y in outline]]


def snowflake():
    arms = [bar((430, 320), polar(430, 320, 400, angle), 64) for angle in range(0, 360, 60)]
    forks = [(polar(430, 320, 230, angle), angle + turn) for angle in range(0, 360, 60) for turn in (-50, 50)]
    return arms + [bar(start, polar(*start, 140, angle), 54) for start, angle in forks]


GLYPHS = {
    "Ϝ": (700, digamma()),
    "⋆": (820, [[polar(410, 300, 165 if step % 2 else 400, step * 36) for step in range(10)]]),
    "❄": (860, snowflake()),
    "✂": (900, [*ring(180, 520), *ring(180, 120), bar((280, 450), (860, 110), 85), bar((280, 190), (860, 530), 85)]),
    "✓": (760, [[(50, 300), (130, 370), (280, 190), (630, 680), (720, 620), (290, 10)]]),
}


def glyph(contours):
    pen = TTGlyphPen(None)
    for first, *rest in contours:
        pen.moveTo(first)
        for point in rest:
            pen.lineTo(point)
        pen.closePath()
    return pen.glyph()


names = {f"uni{ord(symbol):04X}": drawing for symbol, drawing in GLYPHS.items()} | {".notdef": (500, [])}
glyphs = {name: glyph(contours) for name, (_, contours) in names.items()}
builder = FontBuilder(1000, isTTF=True)
builder.setupGlyphOrder(sorted(names))
builder.setupCharacterMap({ord(symbol): f"uni{ord(symbol):04X}" for symbol in GLYPHS})
builder.setupGlyf(glyphs)
builder.setupHorizontalMetrics({name: (width, getattr(glyphs[name], "xMin", 0)) for name, (width, _) in names.items()})
builder.setupHorizontalHeader(ascent=800, descent=-220)
builder.setupNameTable({"familyName": "Lab Symbols", "styleName": "Regular"})
builder.setupOS2(sTypoAscender=800, sTypoDescender=-220, usWinAscent=800, usWinDescent=220, fsType=0)
builder.setupPost()
builder.font.flavor = "woff"
builder.save(Path(__file__).parent.parent / "views" / "static" / "symbols.woff")
