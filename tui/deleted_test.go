package tui

import (
	"fmt"
	"strings"
	"testing"

	"corvid/api"
)

func TestDeletedDocumentsAreReadAndBroughtBackAsOneOperation(t *testing.T) {
	s := open(t, "a/1", `{"N":1.10}`, "a/2", `{"N":2}`, "b/1", `{"N":"last words"}`).press("D").sees("nothing to bring back")
	must(s.db.PutAttachment(t.Context(), api.AttachmentPut{ID: "a/1", Name: "note"}, strings.NewReader("text")))
	s.remove("a/1").sees("▸ a/1", "1.10", "1 attachment").remove("a/2").remove("b/1").sees("▸ a/1", "3 of 3")
	s.press("g").sees("▸ b/1", "last words").press("H").sees("History of b/1").press("esc").sees("Deleted documents")
	s.press("j", "c").sees("Deleted from A", "!b/1").press("*", "r").sees("Bring back a/1, a/2,")
	s.press("y").sees("Brought back 2 documents").stores("a/1", `{"N":1.10}`).stores("a/2", `{"N":2}`).stores("b/1", "")
	if files := must(s.db.Get(t.Context(), "a/1")).Attachments; len(files) != 1 {
		t.Errorf("the attachments are %v", files)
	}
	s.press("u").sees("Bring back 2 documents").press("y").stores("a/1", "").stores("a/2", "").sees("of 2")
}

func TestBringingBackSparesAnIDThatIsInUseAgain(t *testing.T) {
	s := open(t, numbered(3)...).remove("items/1").remove("items/2").press("D", "*", "r").sees("Bring back 2 documents")
	s.put("items/2", `{"New":true}`).press("y").sees("items/2", "dismiss").stores("items/1", "").stores("items/2", `{"New":true}`)
}

func TestDeletedDocumentsArePaged(t *testing.T) {
	s := open(t, numbered(450)...)
	var batch api.Batch
	for n := 1; n <= 450; n++ {
		batch.Commands = append(batch.Commands, api.Delete{ID: fmt.Sprint("items/", n)})
	}
	must(s.db.Batch(t.Context(), batch))
	s.sees("This database is empty").press("D").sees("▸ items/450", "1 of 200+")
	s.press("G", "G", "G").sees("▸ items/1 ", "450 of 450 ").press("r", "y").stores("items/1", `{"N":1,"Rest":1}`)
}
