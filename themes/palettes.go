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

func tint(hex string) Color { return Color{hex, TerminalDefault} }

// Dark is the theme for dark terminals: slate, with the blues and violets of a raven's wing.
func Dark() Theme {
	return Theme{Name: "dark", Palette: Palette{
		Background: tint("#1a1b22"),
		Text:       Color{"#d5d9e5", TerminalDefault},
		Muted:      Color{"#8f97ad", grey},
		Border:     Color{"#4d546a", grey},
		Accent:     Color{"#8fb0ff", bright + blue},
		Success:    Color{"#8fd19e", green},
		Warning:    Color{"#e8c47c", yellow},
		Error:      Color{"#f58e98", bright + red},
		Key:        Color{"#9dbcf5", bright + blue},
		String:     Color{"#a9d6a0", green},
		Number:     Color{"#f0b088", yellow},
		Keyword:    Color{"#c9a8f5", bright + magenta},
		Reference:  Color{"#7fd4dc", cyan},

		CursorTint:     tint("#2c3550"),
		IdleCursorTint: tint("#292b35"),
		SelectionTint:  tint("#33426b"),
		MatchTint:      tint("#54481f"),
		AddedTint:      tint("#214a30"),
		RemovedTint:    tint("#5a2730"),
	}}
}

// Light is the theme for light terminals: ink on paper.
func Light() Theme {
	return Theme{Name: "light", Palette: Palette{
		Background: tint("#fcfcfa"),
		Text:       Color{"#272b38", TerminalDefault},
		Muted:      Color{"#61687c", grey},
		Border:     Color{"#a9afc0", grey},
		Accent:     Color{"#2f55c4", blue},
		Success:    Color{"#1a6e38", green},
		Warning:    Color{"#855700", yellow},
		Error:      Color{"#b82537", red},
		Key:        Color{"#28509e", blue},
		String:     Color{"#276b2e", green},
		Number:     Color{"#9e4610", red},
		Keyword:    Color{"#7539b8", magenta},
		Reference:  Color{"#0a6874", cyan},

		CursorTint:     tint("#dde6fb"),
		IdleCursorTint: tint("#ecedf0"),
		SelectionTint:  tint("#c8d8fa"),
		MatchTint:      tint("#fbeaa8"),
		AddedTint:      tint("#c9efd1"),
		RemovedTint:    tint("#fbd5d8"),
	}}
}
