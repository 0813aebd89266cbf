/* Preloaded into the daemon, this hands its spidev, GPIO and I²C system calls to the
 * stand-in kernel in the test. Each open device is a socket of its own, so the
 * kernel sees it close, and a call that hangs holds up no other.
 *
 * A call is {request, length} and its bytes; a reply is a result, negative for
 * an errno, and the argument as the kernel left it. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define OPEN_REQUEST 0
#define LOCK_REQUEST 1
#define GPIO_IOC_MAGIC 0xB4
#define I2C_IOC_MAGIC 0x07
#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static bool move(int fd, void *bytes, size_t length, bool out)
{
    while (length > 0) {
        ssize_t moved = out ? send(fd, bytes, length, MSG_NOSIGNAL) : recv(fd, bytes, length, 0);
        if (moved < 0 && errno == EINTR)
            continue;
        if (moved <= 0)
            return false;
        bytes = (char *)bytes + moved;
        length -= moved;
    }
    return true;
}

static int call(int fd, uint32_t request, const void *in, size_t length, void *out, size_t wanted)
{
    struct {
        uint32_t request, length;
        char bytes[1 << 16];
    } message;
    int32_t result = -EMSGSIZE;
    if (length <= sizeof message.bytes) {
        message.request = request;
        message.length = length;
        memcpy(message.bytes, in, length);
        if (!move(fd, &message, 8 + length, true) || !move(fd, &result, sizeof result, false) ||
            (result >= 0 && !move(fd, out, wanted, false)))
            result = -ENOTTY;
    }
    if (result >= 0)
        return result;
    errno = -result;
    return -1;
}

static int open_device(const char *name)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/kernel", getenv("RIG_DIR"));
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (connect(fd, (struct sockaddr *)&address, sizeof address) == 0 &&
        call(fd, OPEN_REQUEST, name, strlen(name), NULL, 0) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

/* The transfers point at their bytes, so those follow them in the call. */
static int spi_message(int fd, uint32_t request, const struct spi_ioc_transfer *transfers)
{
    char bytes[1 << 15];
    size_t length = _IOC_SIZE(request);
    memcpy(bytes, transfers, length);
    for (size_t i = 0; i < _IOC_SIZE(request) / sizeof *transfers; i++) {
        const void *tx = (const void *)(uintptr_t)transfers[i].tx_buf;
        if (transfers[i].len > sizeof bytes - length) {
            errno = EMSGSIZE;
            return -1;
        }
        if (tx)
            memcpy(bytes + length, tx, transfers[i].len);
        else
            memset(bytes + length, 0, transfers[i].len);
        length += transfers[i].len;
    }
    return call(fd, request, bytes, length, NULL, 0);
}

/* The call holds the address and then the bytes. No board's controller is asked for more than
 * one plain write at a time. */
static int i2c_write(int fd, const struct i2c_rdwr_ioctl_data *transfer)
{
    uint8_t bytes[256];
    const struct i2c_msg *message = transfer->msgs;
    if (transfer->nmsgs != 1 || message->flags != 0 || message->len >= sizeof bytes) {
        errno = EOPNOTSUPP;
        return -1;
    }
    bytes[0] = message->addr;
    memcpy(bytes + 1, message->buf, message->len);
    return call(fd, I2C_RDWR, bytes, 1 + message->len, NULL, 0);
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);

    if (request == I2C_RDWR)
        return i2c_write(fd, argument);
    /* The argument of the other I²C calls is a number. */
    if (_IOC_TYPE(request) == I2C_IOC_MAGIC)
        return call(fd, request, &(uint8_t){(uintptr_t)argument}, 1, NULL, 0);
    if (_IOC_TYPE(request) != SPI_IOC_MAGIC && _IOC_TYPE(request) != GPIO_IOC_MAGIC)
        return NEXT(ioctl)(fd, request, argument);
    if (_IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0)
        return spi_message(fd, request, argument);

    size_t size = _IOC_SIZE(request);
    int result = call(fd, request, argument, size, argument, _IOC_DIR(request) & _IOC_READ ? size : 0);
    bool version_1 = (uint32_t)request == GPIO_GET_LINEHANDLE_IOCTL;
    if (result < 0 || !(version_1 || (uint32_t)request == GPIO_V2_GET_LINE_IOCTL))
        return result;

    /* The kernel cannot give us a descriptor, so it names a handle to open. */
    int *lines = version_1 ? &((struct gpiohandle_request *)argument)->fd
                           : &((struct gpio_v2_line_request *)argument)->fd;
    char name[32];
    snprintf(name, sizeof name, "handle%d", result);
    *lines = open_device(name);
    return *lines < 0 ? -1 : 0;
}

int flock(int fd, int operation)
{
    struct stat file;
    if (fstat(fd, &file) == 0 && S_ISSOCK(file.st_mode))
        return call(fd, LOCK_REQUEST, &(uint8_t){(operation & LOCK_EX) != 0}, 1, NULL, 0);
    return NEXT(flock)(fd, operation);
}

static bool is_device(const char *path)
{
    return strncmp(path, "/dev/spidev", 11) == 0 || strncmp(path, "/dev/gpiochip", 13) == 0 ||
           strncmp(path, "/dev/i2c-", 9) == 0;
}

int open64(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    mode_t mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
    va_end(rest);

    if (is_device(path))
        return open_device(path + strlen("/dev/"));
    return NEXT(open64)(path, flags, mode);
}

/* To be looked at and listed, each device has an empty file in $RIG_DIR/dev. */
int statx(int folder, const char *path, int flags, unsigned mask, struct statx *result)
{
    char entry[256];
    /* After a failure Rust probes for statx with a null path, and descriptor 0. */
    if (folder == AT_FDCWD && is_device(path)) {
        snprintf(entry, sizeof entry, "%s%s", getenv("RIG_DIR"), path);
        path = entry;
    }
    return NEXT(statx)(folder, path, flags, mask, result);
}

DIR *opendir(const char *path)
{
    char listing[256];
    snprintf(listing, sizeof listing, "%s/dev", getenv("RIG_DIR"));
    return NEXT(opendir)(strcmp(path, "/dev") == 0 ? listing : path);
}
