from views.frame.pages import BOUNDS
from views.frame.shell import open_page

open_page(BOUNDS)
