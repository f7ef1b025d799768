package keymap

// table is every scope, each from a file of its own, in the order that help lists them.
var table = []section{
	globalSection,
	listSection,
	gridSection,
	documentsSection,
	columnsSection,
	copyingSection,
	comparingSection,
	deletedSection,
	historySection,
	attachmentsSection,
	querySection,
	resultsSection,
	indexesSection,
	definingSection,
	fieldOptionsSection,
	testRunSection,
	patchSection,
	outcomeSection,
	conflictsSection,
	mergingSection,
	peersSection,
	policiesSection,
	settlingSection,
	backupsSection,
	schedulesSection,
	importingSection,
	overviewSection,
	shapeSection,
	rowsSection,
	completionSection,
	treeSection,
	matchesSection,
	diffSection,
	editorSection,
	editingSection,
	overwritingSection,
	findSection,
	questionSection,
	fieldSection,
	pickerSection,
	formSection,
}

// section is the actions of one scope.
type section struct {
	scope Scope
	// alongside is the scopes that are active with this one, and so may not share its keys.
	alongside []Scope
	// shadows is the actions of those scopes whose keys this one takes on purpose.
	shadows []ID
	rows    []row
}

type row struct {
	id          ID
	keys        keys
	label, help string
}

type keys = []string
