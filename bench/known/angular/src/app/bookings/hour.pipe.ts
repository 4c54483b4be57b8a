import { Pipe, PipeTransform } from '@angular/core';

@Pipe({ name: 'hour' })
export class HourPipe implements PipeTransform {
  transform(hour: number): string {
    return `${String(hour).padStart(2, '0')}:00`;
  }
}
