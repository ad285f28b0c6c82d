from views.frame.pages import BUILD
from views.frame.shell import open_page

open_page(BUILD)
