/* Preloaded into either daemon: any file passes for an I2C bus. Each transfer is appended to it
 * behind one byte that stands for the address, so the file's size is the count of bytes on the bus.
 */
#define _GNU_SOURCE
#include <linux/i2c-dev.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static int bus = -1;

int ioctl(int fd, unsigned long request, void *argument)
{
	if (request != I2C_SLAVE)
		return syscall(SYS_ioctl, fd, request, argument);
	bus = fd;
	return 0;
}

ssize_t write(int fd, const void *data, size_t size)
{
	struct iovec transfer[] = {{"@", 1}, {(void *)data, size}};

	return fd == bus ? writev(fd, transfer, 2) - 1 : syscall(SYS_write, fd, data, size);
}
