"""What the pages share: per-user state, figures, the player and its narration. The numbers come from `engine`."""
