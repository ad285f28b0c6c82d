"""The player: frames that Python prepares ahead, and the component that steps through them."""
