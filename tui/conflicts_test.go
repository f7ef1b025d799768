package tui

import (
	"context"
	"errors"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/demo"
)

// twoNodes is a studio on the demo's node A.
type twoNodes struct {
	*studio
	b api.Database
}

func openDemo(t *testing.T) twoNodes {
	pair := must(demo.Start(t.Context(), func(context.Context, api.Peer) (api.Backend, error) {
		return nil, api.Errorf(api.ErrUnreachable, "nobody is there")
	}))
	t.Cleanup(func() { _ = pair.Close() })
	a, _ := pair.Node(demo.Office)
	b, _ := pair.Node(demo.Warehouse)
	s := openWith(t, Options{Backend: a, Greeting: "Welcome"})
	s.sees("Conflicts ●5", "Welcome").press("5").sees("Open conflicts · 5", "!Welcome")
	return twoNodes{s, mainOf(t, b)}
}

// settle goes to a conflict by way of the Documents pane.
func (s twoNodes) settle(id string) *studio {
	s.Helper()
	return s.press("1", "o", id, "enter").sees("Open conflicts", "╭ "+id+" · ")
}

// bothHold checks the parts of a document on each node. Without parts it must be deleted.
func (s twoNodes) bothHold(id string, parts ...string) {
	s.Helper()
	if err := s.sees().db.WaitForPeers(s.Context(), ""); err != nil {
		s.Fatal(err)
	}
	for _, db := range []api.Database{s.db, s.b} {
		doc, err := db.Get(s.Context(), id)
		if len(parts) == 0 && !errors.Is(err, api.ErrNotFound) {
			s.Errorf("%s is not deleted: %v", id, err)
		}
		for _, part := range parts {
			if !strings.Contains(string(doc.Body), part) {
				s.Errorf("%s lacks %s: %s, %v", id, part, doc.Body, err)
			}
		}
	}
}

func (s twoNodes) putOnB(id, json string) {
	must(s.b.Put(s.Context(), putOf(id, json)))
}

func TestAConflictIsSettledFieldByFieldAndUndone(t *testing.T) {
	s := openDemo(t)
	s.press("down", "enter").sees("1 of 3 fields to decide", "before", "node A", "node B", "48.81", "12.5", "31.8", "undecided")
	s.press("enter").sees("choose a value for Freight first")
	s.press("b", "enter").sees("Resolve orders/899-A", `+   "Freight": 31.8`).press("y").sees("Resolved orders/899-A", "Conflicts ●4", "!choose a value")
	s.bothHold("orders/899-A", `"Freight":31.8,`, "Market hall", "2026-11-12T09:40")
	s.press("u").sees("opens 1 conflict again", "!afterwards").press("y").sees("Conflicts ●5")

	s.settle("orders/899-A").press("e", "20.50", "enter", "enter", "y").sees("Resolved orders/899-A", "Collections")
	s.bothHold("orders/899-A", `"Freight":20.50,`, "Market hall")
}

func TestWholeVersionsDeletesAndTypedResults(t *testing.T) {
	s := openDemo(t)
	s.settle("orders/899-A").press("A", "enter").sees("The result is the version of node A").press("y")
	s.bothHold("orders/899-A", `"Freight":12.5,`, `"ShippedAt":null`)
	s.settle("orders/900-A").sees("deleted").press("x", "enter").sees("Keep the delete?").press("y")
	s.bothHold("orders/900-A")

	s.settle("companies/le-corbeau").sees("No common ancestor is known", "3 of 3 fields")
	s.press("E", "right", "Due", "ctrl+s").sees("✕ line", "!Resolve companies")
	s.press("ctrl+z", "ctrl+home", "right", "Due: 1.0,", "ctrl+s").sees("Resolve companies/le-corbeau").press("y")
	s.bothHold("companies/le-corbeau", `{"Due":1.0,"Name":"Café Le Corbeau"`)
}

func TestTheSidesOfATextAttachmentCanBeRead(t *testing.T) {
	s := openDemo(t)
	s.settle("products/9-A").sees("file label.txt")
	s.press("v").sees("Dark cocoa, plum and cedar", "Best within 6 weeks").press("tab").sees(`-     "Cocoa and plum"`)
	s.press("esc", "a", "enter", "y").sees("Resolved products/9-A")
	if files := must(s.db.Get(t.Context(), "products/9-A")).Attachments; len(files) != 1 || files[0].Size != 68 {
		t.Errorf("it has %+v", files)
	}
}

func TestMarkedConflictsAreResolvedTogether(t *testing.T) {
	s := openDemo(t)
	s.press("*").sees("5 marked").press("m", "enter").sees("Resolve products/1-A by merging", "4 conflicts left alone").press("y").sees("4 marked")
	s.bothHold("products/1-A", `"PricePerUnit":36.9`, `"UnitsInStock":42`)
	s.press("m", "node A", "enter").sees("Resolve 4 conflicts", "This deletes 1 document").press("y").sees("No conflicts.", "Conflicts ○2")
	s.bothHold("orders/900-A")
	s.press("u").sees("opens 4 conflicts again").press("y").sees("Conflicts ●4")
}

func TestWhatAPolicySettledIsReviewed(t *testing.T) {
	s := openDemo(t)
	s.press("r").sees("Settled by a policy · 2", "the latest policy chose node B").press("enter", "enter", "y")
	s.bothHold("shippers/2-A", "Blue Keel Logistics", `"TransitDays":12`)
	s.press("esc", "a", "y").sees("Nothing to review")

	s.press("r", "P", "merge", "enter").sees("may settle up to 5 open conflicts").press("y").sees("Conflicts ●4", "1 to review")
	s.press("P", "script", "enter").paste("return (").press("ctrl+s", "y").sees("not saved", "Conflicts ●4")
	s.press("backspace", "docs[0]", "ctrl+s", "y").sees("The policy of the database is script", "No conflicts.")
}

func TestTheListAndAConflictFollowTheOtherNode(t *testing.T) {
	s := openDemo(t)
	s.press("down", "enter", "e", "7", "enter").sees("╭ orders/899-A")
	s.putOnB("orders/899-A", `{"Freight":1}`)
	s.sees("Someone else has resolved this", "Conflicts ●4").press("enter").sees("Save over orders/899-A").press("y")
	s.bothHold("orders/899-A", `"Freight":7,`)
}

func TestAFurtherVersionOvertakesTheChoiceThatItReplaces(t *testing.T) {
	s := openDemo(t)
	s.press("tab", "tab", "p").sees("‖ paused").put("a/1", `{"N":1}`)
	s.putOnB("a/1", `{"N":2}`)
	s.sees("Conflicts ●6")
	s.settle("a/1").press("b").sees("from B")
	s.putOnB("a/1", `{"N":3}`)
	s.sees("A further version has arrived. It overtook 1 choice", "undecided").press("b", "enter", "y").stores("a/1", `{"N":3}`)
}

func TestPeersArePausedAddedAndRemoved(t *testing.T) {
	s := openDemo(t)
	s.press("tab", "tab").sees("Peer warehouse", "up to date").press("p").sees("‖ paused", "!none yet")
	s.put("a/1", `{"N":1}`).sees("paused, 1 behind").press("p").sees("up to date")
	s.bothHold("a/1", `"N":1`)
	s.press("n", "http://127.0.0.1:1", "enter").sees("Added 127.0.0.1:1", "failing", "nobody is there")
	s.press("g", "d").sees("Stop sending to 127.0.0.1:1?").press("y").sees("Removed 127.0.0.1:1", "!failing", "warehouse")
}

func TestTheConflictsPaneFitsEveryWindow(t *testing.T) {
	s := openDemo(t)
	s.press("enter")
	for _, size := range [][2]int{{minWidth, minHeight}, {60, 16}, {80, 24}, {160, 45}} {
		s.resize(size[0], size[1])
		for range 4 {
			s.press("v").sees().press("esc", "n").sees().press("tab").sees().press("tab").sees().press("tab").sees().press("tab")
		}
		s.press("N", "N", "N", "N").sees("le-corbeau")
	}
}

func TestAPolicyIsSetForACollectionThatHasNoDocumentsYet(t *testing.T) {
	s := open(t)
	s.press("5", "tab", "tab", "n").sees("Policy for a collection", "Type a collection's name.", "type to filter, or a new collection's name")
	s.press("Invoices").sees("› Invoices")
	s.press("enter", "latest", "enter").sees("The policy of Invoices is latest")
}
