"""What the web pages share: their templates, their styles, and maps as SVG."""
