/* Preloaded ahead of the rig, this swallows the calls that carry data, so that
 * the cost of the rig's models stays out of the figures. It notes the time of
 * the latest one and the count of SPI transfers in the file $SINK_FILE, and takes
 * $SINK_BYTE_NS over each transfer. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static volatile struct {
    uint64_t latest, transfers;
} *notes;
/* The spidev that was last configured. */
static int spidev = -1;
static uint64_t byte_ns;
static int (*next)(int, unsigned long, ...);
static ssize_t (*next_write)(int, const void *, size_t);

__attribute__((constructor)) static void start(void)
{
    int file = open(getenv("SINK_FILE"), O_RDWR);
    notes = mmap(NULL, sizeof *notes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (notes == MAP_FAILED)
        abort();
    close(file);
    byte_ns = atol(getenv("SINK_BYTE_NS"));
    next = dlsym(RTLD_NEXT, "ioctl");
    next_write = dlsym(RTLD_NEXT, "write");
}

static uint64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * UINT64_C(1000000000) + time.tv_nsec;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);

    if ((uint32_t)request == GPIO_V2_LINE_SET_VALUES_IOCTL)
        return 0;
    if (_IOC_TYPE(request) == SPI_IOC_MAGIC)
        spidev = fd;
    if (_IOC_TYPE(request) != SPI_IOC_MAGIC || _IOC_NR(request) != 0)
        return next(fd, request, argument);

    int transfers = _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer);
    uint64_t handed = notes->latest = now();
    notes->transfers += transfers;
    while (byte_ns && now() < handed + transfers * byte_ns)
        continue;
    return transfers;
}

/* luma sends each transfer with a plain write. */
ssize_t write(int fd, const void *bytes, size_t length)
{
    if (fd != spidev)
        return next_write(fd, bytes, length);
    notes->transfers++;
    return length;
}
