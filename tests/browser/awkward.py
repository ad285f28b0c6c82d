"""An instance whose every name means something in HTML, Markdown, LaTeX or a template."""

NAMES = ["<marquee>a</marquee>", "**b** :smile: _x_", r"$\frac{c}{2}$", "δέλτα 变量", "{v} &amp; `e`"]
AWKWARD = {
    "format": "lllab/1",
    "name": "</title></script><img> $name",
    "description": "<!-- <script> [link](there) $x^2$ **bold**",
    "variables": [{"name": name, "domain": ["<img>", "*1*"]} for name in NAMES],
    "constraints": [
        {"name": "<img src=x>", "scope": NAMES[:3], "forbidden": [["<img>"] * 3]},
        {"name": "# $c_2$", "scope": NAMES[2:], "forbidden": [["<img>"] * 3]},
    ],
    "parameters": {"alpha": "1/5", "L": 2, "eta": "1/5"},
}
