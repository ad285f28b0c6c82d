"""Step through: what does the algorithm do next, and why?"""

from views.frame.pages import PLAYER
from views.frame.shell import open_page
from views.player.component import show_player

show_player(open_page(PLAYER))
