package keymap

// The scopes of the Overview pane, and of a collection's shape.
const (
	Overview Scope = "Overview"
	Shape    Scope = "Shape of a collection"
)

// The actions of [Overview] and [Shape].
const (
	OverviewNewDatabase    ID = "overview.new-database"
	OverviewDeleteDatabase ID = "overview.delete-database"
	OverviewCancel         ID = "overview.cancel"
	OverviewRefresh        ID = "overview.refresh"

	ShapeOdd     ID = "shape.odd-ones"
	ShapeHaving  ID = "shape.having"
	ShapeNextOdd ID = "shape.next-odd"
)

var overviewSection = section{
	scope:     Overview,
	alongside: []Scope{Global, List},
	rows: []row{
		{OverviewNewDatabase, keys{"n"}, "new database", "Create an empty database."},
		{OverviewDeleteDatabase, keys{"d", "delete"}, "delete", "Delete the database for good, after typing its name."},
		{OverviewCancel, keys{"x"}, "cancel", "Cancel the operation."},
		{OverviewRefresh, keys{"r"}, "refresh", "Read the list of databases and their sizes again."},
	},
}

var shapeSection = section{
	scope:     Shape,
	alongside: []Scope{Global, List},
	shadows:   []ID{ListOpen},
	rows: []row{
		{ShapeOdd, keys{"enter"}, "query the odd ones", "Query the documents that lack the field, or have it with an unusual type."},
		{ShapeNextOdd, keys{"n"}, "next odd field", "Move to the next field that has odd ones."},
		{ShapeHaving, keys{"w"}, "those with it", "Query the documents that have the field."},
	},
}
