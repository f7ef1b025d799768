package ui

import "testing"

func TestSmallCountsHaveBarsOfDifferentLengths(t *testing.T) {
	for count, want := range map[int]string{0: "", 1: "▏", 100: "▌", 199: "▉", 200: "▇", 500: "▇▇", 800: "▇▇▇▇"} {
		if got := CountBar(count, 800, 4); got != want {
			t.Errorf("%d of 800 is %q, want %q", count, got, want)
		}
	}
}
