package tui

import "testing"

func TestTheGridsBorderOffersTheKeysThatFitWhole(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`, "a/2", `{"N":2}`)
	s.resize(80, 24)
	s.sees("╰ C columns  Y copy…  D deleted  F shape ─").click("D deleted").sees("nothing to bring back").press("esc")
	s.press("/").sees("!C columns").press("esc", "space").sees("╰ 1 marked  C columns")
	s.resize(44, 24)
	s.sees("╰ 1 marked  C columns  Y copy… ─", "!D del")
}

func TestANarrowFooterShowsTheWayBack(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`).put("a/1", `{"N":2}`)
	s.resize(80, 24)
	s.sees("a/1").press("H").sees("History of a/1", "esc back").press("down").sees("r restore", "esc back")
}

func TestAFailedExplanationOffersNoRows(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`)
	s.press("2").paste("A.Take(1").press("alt+x").sees("✕", "alt+x explain").paste(")").press("alt+x").sees("Scan", "alt+x rows")
}

func TestAPlanShowsTheWayToItsRows(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`)
	s.resize(80, 24)
	s.press("2").paste("A.Take(1)").press("esc", "x").sees("Explain", "esc rows").press("esc").sees("Results", "a/1")
}

func TestATransformersHintFitsItsBorder(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`)
	s.resize(80, 24)
	s.press("3").sees().press("N").sees(`LoadDocument(id), Parameter("Name") ─`)
}

func TestAPickersExplanationsLineUp(t *testing.T) {
	open(t, "a/1", "{}").press("5").sees("No conflicts").press("P").sees("manual  every version", "merge   merges changes")
}
