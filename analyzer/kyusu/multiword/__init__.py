"""Where tokens are not words: `du` is `de le`, and `25 000` is one word."""
