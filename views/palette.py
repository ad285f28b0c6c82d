"""One colour per concept, on every page. They are Okabe and Ito's hues, at a lightness that suits both themes."""

PALETTE = {
    "star": "#D99400",
    "frozen": "#3A9BD9",
    "solved": "#00A077",
    "truncated": "#E0601A",
    "witness": "#CC62A8",
    "current": "#8672E8",
    "neutral": "#8A909C",
}
