package bus

import "errors"

// Ready returns nil if c is connected. A nil c is one that has yet to connect.
func (c *Conn) Ready() error {
	if c == nil || !c.IsConnected() {
		return errors.New("not connected to the bus")
	}
	return nil
}
