package table

import "math/bits"

// sortByWord is a radix sort in place, from the first byte in which the words differ.
func sortByWord(slots []slot) {
	const few = 24
	if len(slots) <= few {
		for i := 1; i < len(slots); i++ {
			for j := i; j > 0 && slots[j].word < slots[j-1].word; j-- {
				slots[j], slots[j-1] = slots[j-1], slots[j]
			}
		}
		return
	}
	var differing uint64
	for i := range slots {
		differing |= slots[i].word ^ slots[0].word
	}
	if differing == 0 {
		return
	}
	shift := max(bits.Len64(differing)-8, 0)
	var next, end [256]int32
	for i := range slots {
		end[byte(slots[i].word>>shift)]++
	}
	for digit := 1; digit < len(end); digit++ {
		next[digit] = end[digit-1]
		end[digit] += end[digit-1]
	}
	for digit := range next {
		for next[digit] < end[digit] {
			s := &slots[next[digit]]
			home := byte(s.word >> shift)
			*s, slots[next[home]] = slots[next[home]], *s
			next[home]++
		}
	}
	start := int32(0)
	for _, end := range end {
		if end-start > 1 {
			sortByWord(slots[start:end])
		}
		start = end
	}
}
