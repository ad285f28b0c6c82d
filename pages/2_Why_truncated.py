from views.frame.pages import WHY
from views.frame.shell import open_page

open_page(WHY)
