package state

import (
	"encoding/json"
	"fmt"
	"strings"
)

// Pack makes an item of an unsaved edit that is more than one text. Documents within it stay byte for byte.
func Pack[Edit any](edit Edit) (Item, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(edit)
	return Item{Text: text.String()}, err
}

// Unpack undoes [Pack].
func Unpack[Edit any](item Item) (edit Edit, err error) {
	if err = json.Unmarshal([]byte(item.Text), &edit); err != nil {
		err = fmt.Errorf("an unsaved edit in the state file is damaged, and is left as it is: %w", err)
	}
	return edit, err
}
