//go:build !linux

package cli

func respectMemoryCap() {}
