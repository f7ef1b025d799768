package dialog

import (
	"fmt"
	"strconv"
	"strings"
)

// CountText is a number as a field's text. Zero, which means the default, leaves the field empty.
func CountText(count int) string {
	if count == 0 {
		return ""
	}
	return strconv.Itoa(count)
}

// ParseCount is the reverse of [CountText].
func ParseCount(text string) (int, error) {
	if text = strings.TrimSpace(text); text == "" {
		return 0, nil
	}
	count, err := strconv.Atoi(text)
	if err != nil || count < 1 {
		return 0, fmt.Errorf("%q is not a whole number from 1 up", text)
	}
	return count, nil
}
