// Package image parses the names of container images.
package image

import "strings"

// Name returns an image's name without its tag.
func Name(image string) string {
	i := strings.LastIndex(image, ":")
	return image[:i]
}

// Tag returns an image's tag.
func Tag(image string) string {
	i := strings.LastIndex(image, ":")
	if i < 0 {
		return "latest"
	}
	return image[i+1:]
}
