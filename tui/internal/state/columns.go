package state

// Columns is how the user arranged a collection's grid.
type Columns struct {
	// Chosen says that Paths replace the automatic columns.
	Chosen bool     `json:",omitempty"`
	Paths  []string `json:",omitempty"`
	// Widths are by path, with the empty one for the ids.
	Widths map[string]int `json:",omitempty"`
}
