package disk

import (
	"os"
	"sync"
)

// unfinished holds the paths of this process's drafts and scratch folders, which may have private contents.
// A process that must exit before its deferred calls have run removes them with Abandon.
var unfinished = struct {
	sync.Mutex
	paths map[string]bool
}{paths: map[string]bool{}}

// Scratch calls create, which makes a file or folder and returns its path. That path must not outlast
// the process, so Abandon removes it unless RemoveScratch has.
func Scratch(create func() (path string, _ error)) (path string, err error) {
	unfinished.Lock()
	defer unfinished.Unlock()
	if path, err = create(); err == nil {
		unfinished.paths[path] = true
	}
	return path, err
}

// RemoveScratch removes whatever is left at a path that Scratch returned.
func RemoveScratch(path string) {
	unfinished.Lock()
	defer unfinished.Unlock()
	_ = os.RemoveAll(path)
	delete(unfinished.paths, path)
}

// Uninterrupted calls change, and makes Abandon wait until that has returned. It is for moving
// finished drafts into place, and change must call no other function of this package.
func Uninterrupted(change func() error) error {
	unfinished.Lock()
	defer unfinished.Unlock()
	return change()
}

// Abandon removes every draft and scratch folder. The process must exit afterwards, because any
// call that would make or publish another blocks for ever.
func Abandon() {
	unfinished.Lock()
	for path := range unfinished.paths {
		// A goroutine may still be adding files to a folder. Under another name the folder is out of its reach.
		if moved := path + ".abandoned"; os.Rename(path, moved) == nil {
			path = moved
		}
		_ = os.RemoveAll(path)
	}
}
