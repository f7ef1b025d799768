package themes

func ember() Theme {
	return Dark().Recolored("ember", "dark: warm browns and amber", map[string]string{
		"background": "#211c19", "text": "#e9dcc7", "muted": "#ab9c88", "border": "#615548", "accent": "#f2b155",
		"success": "#b3c969", "warning": "#ecd06f", "error": "#f78f7c",
		"key": "#e8b87d", "string": "#b8c982", "number": "#e2a0b6", "keyword": "#f59a6b", "reference": "#8fc9b4",
		"cursor_tint": "#43352a", "idle_cursor_tint": "#2f2823", "selection_tint": "#58442e",
		"match_tint": "#5a4e1c", "added_tint": "#34481f", "removed_tint": "#602a22",
	})
}

func fjord() Theme {
	return Dark().Recolored("fjord", "dark: deep sea green and ice", map[string]string{
		"background": "#0f2027", "text": "#d2e4e6", "muted": "#88a7ad", "border": "#3e5f68", "accent": "#63d2c6",
		"success": "#93d694", "warning": "#ebcb8b", "error": "#f7949a",
		"key": "#84c5ea", "string": "#a6d9a8", "number": "#f0bd94", "keyword": "#bdb0f2", "reference": "#6fdbd0",
		"cursor_tint": "#1b3d47", "idle_cursor_tint": "#192e36", "selection_tint": "#23505e",
		"match_tint": "#4e4a20", "added_tint": "#1b4a33", "removed_tint": "#582a33",
	})
}

func paper() Theme {
	return Light().Recolored("paper", "light: sepia on cream", map[string]string{
		"background": "#f8f1e1", "text": "#3a3026", "muted": "#6a5d4b", "border": "#b0a183", "accent": "#964410",
		"success": "#3d6614", "warning": "#785400", "error": "#ab2424",
		"key": "#1f5a7a", "string": "#45631a", "number": "#8d3a6b", "keyword": "#6b3fa0", "reference": "#11645c",
		"cursor_tint": "#ecdcb9", "idle_cursor_tint": "#efe7d3", "selection_tint": "#e3cf9f",
		"match_tint": "#f5dd7e", "added_tint": "#d3e6b3", "removed_tint": "#f4cbbd",
	})
}

func highContrast() Theme {
	return Dark().Recolored("high-contrast", "dark: bright colours on black", map[string]string{
		"background": "#000000", "text": "#ffffff", "muted": "#d0d0d0", "border": "#9e9e9e", "accent": "#5fffff",
		"success": "#5fff87", "warning": "#ffff5f", "error": "#ffafaf",
		"key": "#afd7ff", "string": "#afffaf", "number": "#ffd787", "keyword": "#ffafff", "reference": "#5fffff",
		"cursor_tint": "#0000af", "idle_cursor_tint": "#303030", "selection_tint": "#0000d7",
		"match_tint": "#5f3f00", "added_tint": "#005f00", "removed_tint": "#870000",
	})
}

// terminal has only stand-ins, so that it follows whatever scheme the terminal has.
func terminal() Theme {
	t := Dark()
	t.Name, t.About = "terminal", "your terminal's own 16 colours"
	for _, c := range t.Palette.roles() {
		*c = Color{ANSI: c.ANSI}
	}
	return t
}
