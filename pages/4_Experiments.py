from views.frame.pages import EXPERIMENTS
from views.frame.shell import open_page

open_page(EXPERIMENTS)
