package themes

const (
	red = iota + 1
	green
	yellow
	blue
	magenta
	cyan
	_
	grey

	bright = 8
)

func tint(hex string, ansi256 uint8) Color { return Color{hex, ansi256, TerminalDefault} }

// Dark is the theme for dark terminals: slate, with the blues and violets of a raven's wing.
func Dark() Theme {
	return Theme{Name: "dark", About: "dark: slate, blue and violet", Palette: Palette{
		Background: tint("#1a1b22", 234),
		Text:       Color{"#d5d9e5", 253, TerminalDefault},
		Muted:      Color{"#8f97ad", 247, grey},
		Border:     Color{"#4d546a", 240, grey},
		Accent:     Color{"#8fb0ff", 111, bright + blue},
		Success:    Color{"#8fd19e", 114, green},
		Warning:    Color{"#e8c47c", 222, yellow},
		Error:      Color{"#f58e98", 210, bright + red},
		Key:        Color{"#9dbcf5", 111, bright + blue},
		String:     Color{"#a9d6a0", 151, green},
		Number:     Color{"#f0b088", 216, yellow},
		Keyword:    Color{"#c9a8f5", 183, bright + magenta},
		Reference:  Color{"#7fd4dc", 116, cyan},

		CursorTint:     tint("#2c3550", 237),
		IdleCursorTint: tint("#292b35", 235),
		SelectionTint:  tint("#33426b", 24),
		MatchTint:      tint("#54481f", 58),
		AddedTint:      tint("#214a30", 22),
		RemovedTint:    tint("#5a2730", 52),
	}}
}

// Light is the theme for light terminals: ink on paper.
func Light() Theme {
	return Theme{Name: "light", About: "light: ink on white", Palette: Palette{
		Background: tint("#fcfcfa", 231),
		Text:       Color{"#272b38", 235, TerminalDefault},
		Muted:      Color{"#61687c", 241, grey},
		Border:     Color{"#a9afc0", 248, grey},
		Accent:     Color{"#2f55c4", 26, blue},
		Success:    Color{"#1a6e38", 22, green},
		Warning:    Color{"#855700", 94, yellow},
		Error:      Color{"#b82537", 124, red},
		Key:        Color{"#28509e", 25, blue},
		String:     Color{"#276b2e", 22, green},
		Number:     Color{"#9e4610", 94, red},
		Keyword:    Color{"#7539b8", 91, magenta},
		Reference:  Color{"#0a6874", 23, cyan},

		CursorTint:     tint("#dde6fb", 189),
		IdleCursorTint: tint("#ecedf0", 255),
		SelectionTint:  tint("#c8d8fa", 153),
		MatchTint:      tint("#fbeaa8", 229),
		AddedTint:      tint("#c9efd1", 194),
		RemovedTint:    tint("#fbd5d8", 224),
	}}
}
