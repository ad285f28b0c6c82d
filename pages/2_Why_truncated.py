"""Why did the recursion stop here, and what would change that?"""

from views.frame.pages import WHY
from views.frame.shell import open_page
from views.why.page import show_why

show_why(open_page(WHY))
