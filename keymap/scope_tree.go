package keymap

// Tree is for the JSON view. Look it up before [List].
const Tree Scope = "JSON view"

// The actions of [Tree].
const (
	TreeToggle    ID = "tree.toggle"
	TreeFoldAll   ID = "tree.fold-all"
	TreeUnfoldAll ID = "tree.unfold-all"
	TreeSearch    ID = "tree.search"
)

var treeSection = section{
	scope:     Tree,
	alongside: []Scope{Global, List},
	shadows:   []ID{ListMark, ListFilter},
	rows: []row{
		{TreeToggle, keys{"space"}, "fold", "Fold or unfold the object or array."},
		{TreeFoldAll, keys{"-"}, "fold all", "Fold everything."},
		{TreeUnfoldAll, keys{"+", "="}, "unfold all", "Unfold everything."},
		{TreeSearch, keys{"/"}, "search", "Search keys and values."},
	},
}
