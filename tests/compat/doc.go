// Package compat runs the released commands against today's, to check that what was
// released keeps working and that what it stored still opens. It builds them from
// the repository's history, so its tests have the build tag integration.
package compat
