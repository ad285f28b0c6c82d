"""How wrong can the answer be, and does the theorem apply?"""

from views.bounds.page import show_bounds
from views.frame.pages import BOUNDS
from views.frame.shell import open_page

show_bounds(open_page(BOUNDS))
