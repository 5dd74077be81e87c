package changes

import (
	"os"
	"path/filepath"
)

// A tree is a work tree, and the commit that it is compared with.
type tree struct {
	*repository
	base  string           // "" if there is none, and all is new
	files map[string]*file // nil until they are needed
}

// treeOf returns the innermost work tree that holds dir, or nil if that lies outside the one that the revision is of.
func (c *Changes) treeOf(dir string) *tree {
	if t, ok := c.trees[dir]; ok || dir == filepath.Dir(dir) {
		return t
	}
	t := c.treeOf(filepath.Dir(dir))
	if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil && t != nil {
		t = t.submodule(dir)
	}
	c.trees[dir] = t
	return t
}

// submodule returns the work tree at dir. Its base is the commit that the base of t records for it.
func (t *tree) submodule(dir string) *tree {
	repo, err := open(dir)
	if err != nil || repo.root != dir {
		return t // git does not take it for a repository either
	}
	sub := &tree{repository: repo}
	if recorded := t.resolve(t.base + ":" + t.name(dir)); t.base != "" && recorded != "" {
		sub.base = repo.resolve(recorded + "^{commit}")
	}
	return sub
}

// name returns git's name for a path below the root.
func (t *tree) name(path string) string {
	rel, _ := filepath.Rel(t.root, path)
	return filepath.ToSlash(rel)
}

// file returns the changes to a file. One that git cannot compare counts as new, so that its findings stay.
func (c *Changes) file(path string) *file {
	path, err := filepath.EvalSymlinks(path) // git has resolved the roots
	if err != nil {
		return new(file) // a //line comment may name a file that does not exist
	}
	t := c.treeOf(filepath.Dir(path))
	if t == nil || t.base == "" {
		return &file{whole: true}
	}
	if t.files == nil && c.err == nil {
		t.files, c.err = t.compare(t.base, c.pathspecs)
	}
	if f := t.files[t.name(path)]; f != nil {
		return f
	}
	return &file{whole: c.err != nil}
}
