/* Preloaded into either daemon: any file passes for an I2C bus. Each transfer is appended to it
 * behind one byte that stands for the address, so the file's size is the count of bytes on the bus.
 * Deleting the file pulls the cable.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <linux/i2c-dev.h>
#include <sys/stat.h>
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
	struct stat file;

	if (fd != bus)
		return syscall(SYS_write, fd, data, size);
	if (fstat(fd, &file) || !file.st_nlink) {
		errno = EREMOTEIO;
		return -1;
	}
	return writev(fd, transfer, 2) - 1;
}
