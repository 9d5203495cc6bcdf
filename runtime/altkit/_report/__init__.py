"""HTML pages and notebook views: text and plots together."""
