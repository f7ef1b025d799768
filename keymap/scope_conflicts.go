package keymap

// The scopes of the Conflicts pane: one for each panel, and one for its editors.
const (
	Conflicts Scope = "Conflicts"
	Merging   Scope = "Settling a conflict"
	Peers     Scope = "Peers"
	Policies  Scope = "Policies"
	Settling  Scope = "Editing a value or a policy's script"
)

// The actions of the Conflicts pane.
const (
	ConflictsBulk    ID = "conflicts.bulk"
	ConflictsMarkAll ID = "conflicts.mark-all"
	ConflictsReview  ID = "conflicts.review"
	ConflictsAccept  ID = "conflicts.accept"
	ConflictsAddPeer ID = "conflicts.add-peer"
	ConflictsPolicy  ID = "conflicts.policy"

	MergeTakeA      ID = "merging.take-a"
	MergeTakeB      ID = "merging.take-b"
	MergeTakeC      ID = "merging.take-c"
	MergeTakeD      ID = "merging.take-d"
	MergeWholeA     ID = "merging.whole-a"
	MergeWholeB     ID = "merging.whole-b"
	MergeWholeC     ID = "merging.whole-c"
	MergeWholeD     ID = "merging.whole-d"
	MergeTake       ID = "merging.take"
	MergeWhole      ID = "merging.whole"
	MergeDelete     ID = "merging.delete"
	MergeEditValue  ID = "merging.edit-value"
	MergeEditResult ID = "merging.edit-result"
	MergeView       ID = "merging.view"
	MergeReset      ID = "merging.reset"
	MergeResolve    ID = "merging.resolve"
	MergeNext       ID = "merging.next"
	MergePrevious   ID = "merging.previous"

	PeerAdd    ID = "peers.add"
	PeerPause  ID = "peers.pause"
	PeerRemove ID = "peers.remove"

	PolicyEdit   ID = "policies.edit"
	PolicyAdd    ID = "policies.add"
	PolicyRemove ID = "policies.remove"

	SettlingAsJSON   ID = "settling.as-json"
	SettlingOrLatest ID = "settling.or-latest"
)

var conflictsSection = section{
	scope:     Conflicts,
	alongside: []Scope{Global, List},
	rows: []row{
		{ConflictsBulk, keys{"m"}, "resolve", "Resolve the marked conflicts, or else this one: by merging, the newest, or a node's side."},
		{ConflictsMarkAll, keys{"*"}, "mark all", "Mark every conflict in the list."},
		{ConflictsReview, keys{"r"}, "review", "Switch between open conflicts and those that a policy settled."},
		{ConflictsAccept, keys{"a"}, "accept", "Accept what the policy chose for the marked documents, or else for this one."},
		{ConflictsAddPeer, keys{"p"}, "add peer", "Send this database's changes to another node."},
		{ConflictsPolicy, keys{"P"}, "policy", "Choose what becomes of the database's conflicts."},
	},
}

var mergingSection = section{
	scope:     Merging,
	alongside: []Scope{Global, List},
	shadows:   []ID{ListOpen, ListMark},
	rows: []row{
		{MergeTakeA, keys{"a"}, "take", "Take this field from the version under that letter."},
		{MergeTakeB, keys{"b"}, "take", "Take this field from the version under that letter."},
		{MergeTakeC, keys{"c"}, "take", "Take this field from the version under that letter."},
		{MergeTakeD, keys{"d"}, "take", "Take this field from the version under that letter."},
		{MergeWholeA, keys{"A"}, "take whole", "Take every field from the version under that letter."},
		{MergeWholeB, keys{"B"}, "take whole", "Take every field from the version under that letter."},
		{MergeWholeC, keys{"C"}, "take whole", "Take every field from the version under that letter."},
		{MergeWholeD, keys{"D"}, "take whole", "Take every field from the version under that letter."},
		{MergeTake, keys{"space"}, "take column", "Take this field from the underlined column, which left and right choose."},
		{MergeWhole, keys{"w"}, "take whole column", "Take every field from the underlined column."},
		{MergeDelete, keys{"x", "delete"}, "keep the delete", "Make the result a delete, or a document again."},
		{MergeEditValue, keys{"e"}, "edit value", "Type this field's value."},
		{MergeEditResult, keys{"E"}, "edit result", "Edit the whole result as JSON."},
		{MergeView, keys{"v"}, "view", "Read this field's values in full, and what each version changed in it."},
		{MergeReset, keys{"z"}, "start over", "Forget the choices made for this conflict."},
		{MergeResolve, keys{"enter"}, "resolve", "Show the result, and save it if you agree."},
		{MergeNext, keys{"n"}, "next", "Go to the next conflict. Your choices wait here."},
		{MergePrevious, keys{"N"}, "previous", "Go to the previous conflict."},
	},
}

var peersSection = section{
	scope:     Peers,
	alongside: []Scope{Global, List},
	rows: []row{
		{PeerAdd, keys{"n"}, "add", "Send this database's changes to another node."},
		{PeerPause, keys{"p"}, "pause", "Pause sending to the peer, or resume."},
		{PeerRemove, keys{"d", "delete"}, "remove", "Stop sending to the peer for good."},
	},
}

var policiesSection = section{
	scope:     Policies,
	alongside: []Scope{Global, List},
	shadows:   []ID{ListOpen},
	rows: []row{
		{PolicyEdit, keys{"enter", "e"}, "change", "Choose the policy, or edit its script."},
		{PolicyAdd, keys{"n"}, "add for a collection", "Give a collection a policy of its own."},
		{PolicyRemove, keys{"d", "delete"}, "remove", "Have the collection follow the database's policy."},
	},
}

var settlingSection = section{
	scope:     Settling,
	alongside: []Scope{Global, Editor},
	rows: []row{
		{SettlingAsJSON, keys{"ctrl+t"}, "as JSON", "Edit a text as JSON, to give the field another type or leave it out."},
		{SettlingOrLatest, keys{"ctrl+o"}, "if it declines", "Choose whether what the script declines stays open, or goes to the newest version."},
	},
}
