"""Build: how do I get my own instance in?"""

from views.build.page import show_build
from views.frame.pages import BUILD
from views.frame.shell import open_page

show_build(open_page(BUILD))
