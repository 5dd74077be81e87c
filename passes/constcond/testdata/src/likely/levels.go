//go:build !verbose

package likely

const minLevel, maxLevel = 0, 0
